import express from 'express';
import { authorsRouter } from './authors';
import { notesRouter } from './notes';

/** The app before it had versions. */
export const app = express().use('/api/notes', notesRouter).use('/api/authors', authorsRouter);
