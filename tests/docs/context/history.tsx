import { field } from 'purlin'

export const fields = { diagnosis: field.text() }
