import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import {
  type Attributes,
  propagation,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  type Tracer,
  trace,
} from '@opentelemetry/api'
import type { Timer } from 'purlin'

const KINDS: Partial<Record<Timer['kind'], SpanKind>> = {
  request: SpanKind.SERVER,
  job: SpanKind.CONSUMER,
  query: SpanKind.CLIENT,
}

function attributesOf({ kind, name, details }: Timer): Attributes {
  if (kind === 'query') return { 'db.query.text': name }
  if (kind !== 'request') return {}
  return {
    'http.request.method': details.method as string,
    'http.route': details.route as string | undefined,
    'http.response.status_code': details.status as number,
    'url.path': details.path as string,
  }
}

/** Makes a span of each timer but those of components, which are many. Gives a function that stops it. */
export function traceWith(tracer: Tracer): () => void {
  const spans = new WeakMap<Timer, Span>()
  const spanAround = ({ parent }: Timer): Span | undefined => parent && (spans.get(parent) ?? spanAround(parent))

  function start(message: unknown): void {
    const timer = message as Timer
    if (timer.kind === 'component') return
    const outer = spanAround(timer)
    const context = outer
      ? trace.setSpan(ROOT_CONTEXT, outer)
      : propagation.extract(ROOT_CONTEXT, timer.details.headers ?? {})
    const name = timer.kind === 'query' ? 'query' : timer.name
    spans.set(timer, tracer.startSpan(name, { kind: KINDS[timer.kind] ?? SpanKind.INTERNAL }, context))
  }

  function end(message: unknown): void {
    const timer = message as Timer
    const span = spans.get(timer)?.setAttributes(attributesOf(timer))
    if (timer.error instanceof Error) span?.setAttribute('error.type', timer.error.name)
    if (timer.error || Number(timer.details.status) >= 500) span?.setStatus({ code: SpanStatusCode.ERROR })
    span?.end()
  }

  subscribe('purlin:timer:start', start)
  subscribe('purlin:timer:end', end)
  return () => {
    unsubscribe('purlin:timer:start', start)
    unsubscribe('purlin:timer:end', end)
  }
}
