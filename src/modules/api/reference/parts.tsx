import type { Context } from '../../../http/context.ts'
import type { Child } from '../../../view/node.ts'
import type { Answer, OpenApi, Placed, Schema } from '../openapi/types.ts'
import { curlOf, nameIn, resolved, sampleOf, schemaIn } from './samples.ts'

const MOST_ALTERNATIVES = 4
const LIMITS = ['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems', 'default']
const JSON_TOKEN = /("(?:\\.|[^"\\])*":?|-?\d[\d.e+-]*|true|false|null)/

interface Member {
  readonly name: string
  readonly schema: Schema
  readonly required?: boolean | undefined
  readonly description?: string | undefined
}

function joined(parts: readonly Child[], between: string): Child {
  return parts.map((part, at) => [at > 0 && between, part])
}

/** A schema in a few words, much as TypeScript would put it. */
function typeOf(schema: Schema): Child {
  const { $ref, anyOf, items, prefixItems, properties, format, type = 'JSON' } = schema
  if ($ref) {
    const name = nameIn($ref)
    return name.includes('.') ? name.replace('purlin.', '') : <a href={`#model-${name}`}>{name}</a>
  }
  if (anyOf) return anyOf.length > MOST_ALTERNATIVES ? 'object' : joined(anyOf.map(typeOf), ' | ')
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ')
  const [first, ...rest] = [type].flat()
  const note = schema.contentEncoding ?? format
  const own =
    (prefixItems && ['[', joined(prefixItems.map(typeOf), ', '), ']']) ??
    (items && (items.enum || items.anyOf ? ['(', typeOf(items), ')[]'] : [typeOf(items), '[]'])) ??
    (properties && `{ ${Object.keys(properties).join(', ')} }`) ??
    (note && first === 'string' ? `string (${note})` : first)
  return joined([own, ...rest], ' | ')
}

export function membersOf({ properties = {}, required }: Schema, marksRequired: boolean): Member[] {
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    schema,
    required: marksRequired && required?.includes(name),
  }))
}

export function Members({ members }: { readonly members: readonly Member[] }, ctx: Context): Child {
  return (
    <dl class="api-members">
      {members.map(({ name, schema, required, description = schema.description }) => {
        const limits = LIMITS.filter((word) => schema[word] !== undefined)
        return (
          <div>
            <dt>
              <code dir="ltr">{name}</code>
              {required && <span class="badge warning">{ctx.t('required')}</span>}
              {schema.readOnly && <span class="badge">{ctx.t('read-only')}</span>}
            </dt>
            <dd>
              <span class="api-type" dir="ltr">
                {typeOf(schema)}
                {limits.map((word) => ` · ${word} ${JSON.stringify(schema[word])}`)}
              </span>
              {description && <span>{description}</span>}
            </dd>
          </div>
        )
      })}
    </dl>
  )
}

export function Sample(props: { readonly title: string; readonly text?: string; readonly json?: unknown }): Child {
  const parts = props.text === undefined ? JSON.stringify(props.json, null, 2).split(JSON_TOKEN) : [props.text]
  const tone = (token: string): string => (token.endsWith(':') ? 'name' : token.startsWith('"') ? 'text' : 'value')
  return (
    <figure class="api-sample">
      <figcaption>{props.title}</figcaption>
      <pre dir="ltr">{parts.map((part, at) => (at % 2 ? <span class={`api-${tone(part)}`}>{part}</span> : part))}</pre>
    </figure>
  )
}

function Statuses({ answers }: { readonly answers: readonly (readonly [string, Answer | undefined])[] }): Child {
  return (
    <ul class="api-statuses">
      {answers.map(([status, answer]) => (
        <li>
          <span class={`badge ${status < '400' ? 'success' : 'error'}`}>{status}</span>
          {answer?.description}
        </li>
      ))}
    </ul>
  )
}

export function OperationPart(props: { readonly document: OpenApi; readonly operation: Placed }, ctx: Context): Child {
  const { document, operation } = props
  const { method, path, operationId, summary, description, parameters, requestBody, responses } = operation
  const body = schemaIn(requestBody?.content)
  const answers = Object.entries(responses)
    .filter(([status]) => status !== 'default')
    .map(([status, one]) => [status, '$ref' in one ? document.components.responses[nameIn(one.$ref)] : one] as const)
  const output = schemaIn(answers[0]?.[1]?.content)
  const section = (title: string, members: readonly Member[]): Child =>
    members.length > 0 && [<h3>{title}</h3>, <Members members={members} />]
  return (
    <details class="api-operation" id={operationId}>
      <summary>
        <span class={`badge api-${method}`}>{method.toUpperCase()}</span>
        <code dir="ltr">{path}</code>
        <span class="muted">{summary}</span>
      </summary>
      <div class="api-columns">
        <div>
          {description && <p>{description}</p>}
          {section(ctx.t('Parameters'), parameters)}
          {section(ctx.t('JSON to send'), body ? membersOf(resolved(document, body), true) : [])}
          {section(ctx.t('JSON in the answer'), output ? membersOf(output, false) : [])}
          <h3>{ctx.t('Statuses')}</h3>
          <Statuses answers={answers} />
        </div>
        <div>
          <Sample title={ctx.t('Request')} text={curlOf(document, operation)} />
          {output && <Sample title={ctx.t('Response')} json={sampleOf(document, output, false)} />}
        </div>
      </div>
    </details>
  )
}
