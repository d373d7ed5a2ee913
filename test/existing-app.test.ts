import { expect } from 'chai';
import supertest from 'supertest';
import { app as unversioned } from '../example/existing-app/unversioned';
import { app as versioned } from '../example/existing-app/versioned';
import { listen } from './support/http';

describe('the example of an existing app', () => {
  it('answers its old URLs as it did without versions', async () => {
    const [before, after] = [
      supertest(await listen(unversioned)),
      supertest(await listen(versioned)),
    ];
    const requests = [
      ...['notes', 'notes/1', 'notes/999', 'authors', 'authors/1', 'nothing'].map(
        (path) => (http) => http.get(`/api/${path}`),
      ),
      (http) => http.post('/api/notes').send({}),
    ];
    for (const send of requests) {
      const { status, text } = await send(before);
      await send(after).expect(status, text);
    }
  });

  it('renames a field in version 2, in requests and replies', async () => {
    const http = supertest(await listen(versioned));
    const { body, headers } = await http
      .post('/api/v2/notes')
      .send({ content: 'Brew' })
      .expect(201);
    expect(body).to.eql({ id: body.id, content: 'Brew' });
    await http.get(headers.location).expect(body);
    for (const base of ['/api', '/api/v1'])
      await http.get(`${base}/notes/${body.id}`).expect({ id: body.id, text: 'Brew' });
  });
});
