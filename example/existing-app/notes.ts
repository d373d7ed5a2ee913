import express, { type ErrorRequestHandler, Router } from 'express';

// An ordinary Express module, with a parser, a param() callback and an error handler of its own.

interface Note {
  id: string;
  text: string;
}

class NoteError extends Error {}

const MAX_NOTES = 100;
const notes: Note[] = [{ id: '1', text: 'Buy tea' }];

export const notesRouter = Router();

notesRouter.use(express.json({ limit: '10kb' }));

notesRouter.param('id', (_req, res, next, id) => {
  res.locals.note = notes.find((note) => note.id === id);
  if (res.locals.note) next();
  else res.sendStatus(404);
});

notesRouter
  .route('/')
  .get((_req, res) => {
    res.json(notes);
  })
  .post((req, res) => {
    const { text } = (req.body ?? {}) as Partial<Note>;
    if (typeof text !== 'string') throw new NoteError('A note cannot be empty.');
    if (notes.length >= MAX_NOTES) throw new NoteError('The notebook is full.');
    const note = { id: String(notes.length + 1), text };
    notes.push(note);
    res.status(201).location(`${req.baseUrl}/${note.id}`).json(note);
  });

notesRouter.get('/:id', (_req, res) => {
  res.json(res.locals.note);
});

const answerNoteError: ErrorRequestHandler = (error, _req, res, next) => {
  if (error instanceof NoteError) res.status(422).json({ error: error.message });
  else next(error);
};
notesRouter.use(answerNoteError);
