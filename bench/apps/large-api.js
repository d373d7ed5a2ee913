// For `lapiv check`: 2,000 routes × 25 versions, with a schema of its own on each write route.

const { createApi } = require('./lapiv');
const { requireFromRoot, shapeOf } = require('./shape');

const { z } = requireFromRoot('zod');

const bodySchema = (field) =>
  z.object({
    [field]: z.string().min(1),
    email: z.email(),
    items: z.array(z.object({ productId: z.int(), quantity: z.int().min(1) })),
    note: z.string().optional(),
  });

exports.apiRouter = createApi(shapeOf(2000, 25), { bodySchema });
