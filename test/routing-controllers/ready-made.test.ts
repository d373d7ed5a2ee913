import { expect } from 'chai';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { addedField, moveField, renameField } from 'express-lapiv';
import {
  Body,
  BodyParam,
  Get,
  JsonController,
  Patch,
  Post,
  QueryParam,
  QueryParams,
} from 'routing-controllers';
import { serveControllers } from './support';

class Address {
  @IsString() city: string;
}
class User {
  @IsString() plan: string;
  @IsOptional() @IsString() role?: string;
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
}
class Paging {
  @IsInt() limit: number;
}

@JsonController('/users')
class Users {
  @Post() store(@Body() user: User) {
    return { got: user };
  }
  @Patch('/whole') update(@Body() user: User) {
    return { got: user };
  }
  @Patch('/lenient') lenient(@Body({ validate: { skipMissingProperties: true } }) user: User) {
    return { got: user };
  }
  @Patch('/fields') fields(
    @BodyParam('plan', { required: true }) plan: string,
    @BodyParam('role') role: string,
  ) {
    return { got: { plan, role } };
  }
  @Get() index(@QueryParams() paging: Paging) {
    return paging;
  }
  @Get('/search') search(@QueryParam('limit', { required: true }) limit: number) {
    return { limit };
  }
}

const inVersion1 = (...entries) =>
  serveControllers([Users], { router: { versions: [1, 2] }, releases: { all: { '<2': entries } } });

describe('ready-made changes on decorated controllers', () => {
  it('fill a default into a PATCH only where a parameter requires it', async () => {
    const http = await inVersion1(
      addedField('plan', { default: 'free' }),
      addedField('role', { default: 'guest' }),
    );
    await http
      .patch('/api/v1/users/whole')
      .send({})
      .expect({ got: { plan: 'free' } });
    await http
      .patch('/api/v1/users/fields')
      .send({})
      .expect({ got: { plan: 'free' } });
    await http.patch('/api/v1/users/lenient').send({}).expect({ got: {} });
  });

  it('report an error in a moved field at its old place', async () => {
    const http = await inVersion1(
      moveField('town', 'address.city'),
      moveField('billing.plan', 'plan'),
    );
    const sent = { town: 1, billing: { plan: 2 } };
    const { body } = await http.post('/api/v1/users').send(sent).expect(400);
    const plan = {
      target: sent.billing,
      value: 2,
      property: 'plan',
      children: [],
      constraints: { isString: 'billing.plan must be a string' },
    };
    expect(body.errors).to.have.deep.members([
      {
        target: sent,
        value: 1,
        property: 'town',
        children: [],
        constraints: { isString: 'town must be a string' },
      },
      { target: sent, value: sent.billing, property: 'billing', children: [plan] },
    ]);
  });

  it('report a query parameter by its old name', async () => {
    const http = await inVersion1(renameField('count', 'limit', { in: 'query' }));
    await http.get('/api/v1/users/search?count=5').expect({ limit: 5 });
    expect((await http.get('/api/v1/users/search').expect(400)).body.message).to.include(
      '"count" is required',
    );
    const { errors } = (await http.get('/api/v1/users?count=1.5').expect(400)).body;
    expect(errors[0]).to.deep.include({
      property: 'count',
      constraints: { isInt: 'count must be an integer number' },
    });
  });
});
