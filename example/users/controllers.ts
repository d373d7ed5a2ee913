import type { Request, Response } from 'express';
import { GatewayController } from 'express-lapiv';
import { Describe } from 'express-lapiv/openapi';
import { z } from 'zod';

const User = z.object({ id: z.int(), name: z.string(), email: z.email() });
type User = z.infer<typeof User>;

const users: User[] = [
  { id: 1, name: 'Customer One', email: 'one@example.com' },
  { id: 2, name: 'Customer Two', email: 'two@example.com' },
];

class UsersV1 {
  @Describe({ summary: 'List users', returns: z.array(User.omit({ email: true })) })
  index(): Omit<User, 'email'>[] {
    return users.map(({ id, name }) => ({ id, name }));
  }

  @Describe({ summary: 'Get a user', returns: User })
  show(req: Request, res: Response): User | Response {
    return users.find(({ id }) => String(id) === req.params.id) ?? res.sendStatus(404);
  }
}

/** Has no `show`, so versions 2 and 3 keep that of version 1. */
class UsersV2 {
  @Describe({ summary: 'List users', returns: z.object({ data: z.array(User) }) })
  index(): { data: User[] } {
    return { data: users };
  }
}

export class UsersGateway extends GatewayController {
  apiControllers = [UsersV1, UsersV2] as const;
}
