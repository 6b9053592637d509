export { api } from './modules/api/module.ts'
export { type ApiModel, type ApiOptions, apiModel } from './modules/api/options.ts'
export { type ApiRoute, apiRoute } from './modules/api/route.ts'
