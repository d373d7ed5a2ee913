import { Router } from 'express';

// An ordinary Express module, which knows nothing of versions.

const authors = new Map([['1', { id: '1', name: 'Author One' }]]);

export const authorsRouter = Router();

authorsRouter.get('/', (_req, res) => {
  res.json([...authors.values()]);
});

authorsRouter.get('/:id', (req, res) => {
  const author = authors.get(req.params.id);
  if (author) res.json(author);
  else res.sendStatus(404);
});
