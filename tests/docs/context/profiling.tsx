import type { SpanExporter } from '@opentelemetry/sdk-trace-base'
import type { App } from 'purlin'

export { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base'
export { traceWith } from '../../../examples/opentelemetry/tracing.ts'
export declare const exporter: SpanExporter
export declare const histogram: { record(name: string, milliseconds: number): void }
export declare function fetchRates(): Promise<number[]>
export declare function closeOldTickets(app: App): Promise<number>
