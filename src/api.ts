export { api } from './modules/api/module.ts'
export { type ApiOptions, apiModel } from './modules/api/options.ts'
export { apiRoute } from './modules/api/route.ts'
