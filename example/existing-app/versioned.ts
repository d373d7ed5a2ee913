import express from 'express';
import { createApiRouter, renameField } from 'express-lapiv';
import { authorsRouter } from './authors';
import { notesRouter } from './notes';

// With the default version, /api/notes still answers as it did, beside /api/v1/notes.
export const apiRouter = createApiRouter({ versions: ['1', '2'], defaultVersion: '1' });

apiRouter.lapiv((route) => {
  route.mount('/notes', notesRouter).name('notes');
  route.mount('/authors', authorsRouter);
});

// The module still says text. So here it is the newer version that differs from the code:
// its clients say content.
apiRouter.releases({ notes: { '>=2': [renameField('content', 'text')] } });

/** The same modules, under versioning. */
export const app = express().use('/api', apiRouter);
