import { app } from './versioned';

const port = Number(process.env.PORT ?? 3000);

app.listen(port, () => {
  console.log(`Try curl localhost:${String(port)}/api/notes, and then /api/v2/notes`);
});
