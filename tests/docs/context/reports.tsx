import type { DateRange, WorkContext } from 'purlin'
import type { ReportPart } from 'purlin/reports'
import { ctx, Invoice } from './common.tsx'

export const invoices = ctx.db(Invoice)
export declare function lastWeek(ctx: WorkContext): DateRange
export declare function salesParts(): ReportPart[]
