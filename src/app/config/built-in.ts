import { field } from '../../fields/field.ts'
import { isAddress, parseMailbox } from '../../mail/addresses.ts'
import { isOrigin } from '../option-values.ts'
import { config } from './config.ts'

// Only the developer reads these complaints, so they are in no catalogue.
const unless = (isGood: (text: string) => unknown, complaint: string) => (text: string) =>
  isGood(text) ? undefined : complaint

/** Only the files of a site have this section. */
export const SiteConfig = config('site', {
  url: field.url().validate(unless(isOrigin, 'Give a scheme and a host with no path, like https://example.com.')),
  aliases: field.list(field.text({ pattern: /^[^\s/@]+$/ })).default([]),
})

export const MailConfig = config('mail', {
  from: field.text().optional().validate(unless(parseMailbox, 'Write it like Shop <shop@example.com>.')),
  returnPath: field.text().optional().validate(unless(isAddress, 'Give a bare email address.')),
})

export const JobsConfig = config('jobs', {
  queue: field.choice(['database', 'bullmq']).default('database'),
  inWeb: field.boolean().optional(),
  concurrency: field.integer({ min: 1, max: 1000 }).default(5),
  lease: field.float({ min: 0.5, max: 86_400 }).default(60),
  poll: field.float({ min: 0.01, max: 60 }).default(1),
})

export const PdfConfig = config('pdf', {
  paper: field.choice(['A3', 'A4', 'A5', 'letter', 'legal']).default('A4'),
  fonts: field.list(field.text()).default([]),
  boldFonts: field.list(field.text()).default([]),
})

export const OverloadConfig = config('overload', {
  maxRequests: field.integer({ min: 1 }).default(1000),
  maxDelay: field.float({ min: 0.01, max: 60 }).optional(),
})

export const CacheConfig = config('cache', { megabytes: field.float({ min: 0.001 }).default(64) })

export const ErrorsConfig = config('errors', {
  mailTo: field.list(field.email()).default([]),
  mailEvery: field.integer({ min: 0 }).default(900),
  mailsPerHour: field.integer({ min: 1, max: 1000 }).default(20),
})
