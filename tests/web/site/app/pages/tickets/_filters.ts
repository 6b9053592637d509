import { filter } from 'purlin'

export default filter({ after: (_ctx, reply) => reply.header('x-folder', 'tickets') })
