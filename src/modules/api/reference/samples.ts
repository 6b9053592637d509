import type { Content, OpenApi, Placed, Schema } from '../openapi/types.ts'

const BY_FORMAT: Readonly<Record<string, string>> = {
  date: '2027-01-31',
  'date-time': '2027-01-31T09:30:00.000Z',
  email: 'ann@example.com',
  uri: 'https://example.com',
  uuid: '0194bbb6-7a40-7c3e-9d1a-5f2b8c4e6a10',
}

export function nameIn(ref: string): string {
  return ref.slice(ref.lastIndexOf('/') + 1)
}

export function resolved(document: OpenApi, schema: Schema): Schema {
  return (schema.$ref && document.components.schemas[nameIn(schema.$ref)]) || schema
}

export function schemaIn(content: Content | undefined): Schema | undefined {
  return Object.values(content ?? {})[0]?.schema
}

/** A value that fits a schema. For a request it has only what is needed, and for an answer what comes unasked. */
export function sampleOf(document: OpenApi, given: Schema, isRequest: boolean): unknown {
  const schema = resolved(document, given)
  const inner = (part: Schema): unknown => sampleOf(document, part, isRequest)
  const [stated] = [...(schema.examples ?? []), ...(schema.enum ?? [])]
  if (schema.default !== undefined || stated !== undefined) return schema.default ?? stated
  if (schema.anyOf?.[0]) return inner(schema.anyOf[0])
  if (schema.prefixItems) return schema.prefixItems.map(inner)
  if (schema.items) return [inner(schema.items)]
  if (schema.properties) {
    const members = Object.entries(schema.properties).filter(([name, part], at) =>
      isRequest ? (schema.required?.includes(name) ?? at === 0) : !part['x-on-request'],
    )
    return Object.fromEntries(members.map(([name, part]) => [name, inner(part)]))
  }
  const [type] = [schema.type].flat()
  if (type === 'integer' || type === 'number') return schema.minimum ?? Math.min(1, Number(schema.maximum ?? 1))
  if (type === 'string') return BY_FORMAT[schema.format ?? ''] ?? 'text'.slice(0, Number(schema.maxLength ?? 4))
  return type === 'boolean' ? true : {}
}

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`

/** A command that makes the request. */
export function curlOf(document: OpenApi, { method, path, parameters, requestBody }: Placed): string {
  const sample = (schema: Schema): unknown => sampleOf(document, schema, true)
  const query = new URLSearchParams()
  let address = path
  for (const { name, in: place, required, schema } of parameters) {
    if (place === 'path') address = address.replace(`{${name}}`, encodeURIComponent(String(sample(schema))))
    else if (place === 'query' && required) query.set(name, String(sample(schema)))
  }
  const body = schemaIn(requestBody?.content)
  const url = `${document.servers[0].url}${address}${query.size > 0 ? `?${query}` : ''}`
  return [
    `curl ${method === 'get' ? '' : `-X ${method.toUpperCase()} `}${quoted(url)}`,
    ...(document.components.securitySchemes.token ? ['-H "Authorization: Bearer $TOKEN"'] : []),
    ...(body ? ["-H 'Content-Type: application/json'", `-d ${quoted(JSON.stringify(sample(body), null, 2))}`] : []),
  ].join(' \\\n  ')
}
