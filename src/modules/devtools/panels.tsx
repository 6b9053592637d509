import { inMilliseconds } from '../../core/timing/summary.ts'
import type { Child } from '../../view/node.ts'
import type { Findings } from './findings.ts'
import { Tree } from './tree.tsx'

// These are for the developer, like the error page, and so are in English only.

export interface Panel {
  readonly title: string
  /** What its button says after the title. */
  readonly figure: string | number
  readonly isAlarming?: boolean
  readonly content: Child
}

function Rows({ rows, otherwise }: { rows: readonly Child[]; otherwise: string }): Child {
  if (rows.length === 0) return <p class="soft">{otherwise}</p>
  return (
    <ul class="rows">
      {rows.map((row) => (
        <li>{row}</li>
      ))}
    </ul>
  )
}

function queries({ queries: { count, milliseconds, first }, repeats }: Findings): Panel {
  const warnings = repeats.map(({ sql, caller, count: times, isIdentical }) => (
    <p class="alarm">
      <b>
        Repeated {times} times with {isIdentical ? 'the same values' : 'different values'}
      </b>
      , first at {caller}. {isIdentical ? 'Keep its result.' : 'Load the rows in one query: see with().'}
      <br />
      <code>{sql}</code>
    </p>
  ))
  const rows = first.map((query) => [
    <p>
      <b>{inMilliseconds(query.milliseconds)}</b> {query.failed && <b>(failed) </b>}
      {query.connection !== 'main' && `on ${query.connection} `}
      <span class="soft">{query.caller}</span>
    </p>,
    <code>
      {query.sql} {query.values !== '[]' && <span class="soft">{query.values}</span>}
    </code>,
  ])
  return {
    title: 'Queries',
    figure: count === 0 ? 0 : `${count} in ${inMilliseconds(milliseconds)}${repeats.length > 0 ? ', repeated' : ''}`,
    isAlarming: repeats.length > 0,
    content: [
      warnings,
      <Rows rows={rows} otherwise="No query was made." />,
      count > first.length && <p class="soft">And {count - first.length} more.</p>,
    ],
  }
}

function policies({ policies: applied }: Findings): Panel {
  const rows = applied.map(({ subject, reasons }) => [<b>{subject}</b>, reasons.map((reason) => <p>{reason}</p>)])
  return { title: 'Policies', figure: rows.length, content: <Rows rows={rows} otherwise="No policy was asked." /> }
}

function session({ session: values, visitor }: Findings): Panel {
  const rows = (values ?? []).map(([key, value]) => [<b>{key} </b>, <code>{value}</code>])
  return {
    title: 'Session',
    figure: values?.length ?? 'unused',
    content: [
      visitor && <p>The visitor is {visitor}.</p>,
      <Rows rows={rows} otherwise={values ? 'The session is empty.' : 'This request did not open the session.'} />,
    ],
  }
}

function translations({ translations: gaps }: Findings): Panel {
  const rows = gaps.map(({ language, text, context }) => [
    <span class="soft">{`${language}${context ? `, ${context}` : ''} `}</span>,
    String(text),
  ])
  return {
    title: 'Missing translations',
    figure: rows.length,
    isAlarming: rows.length > 0,
    content: <Rows rows={rows} otherwise="No text lacked a translation. English needs none." />,
  }
}

function mail(sent: Findings['mail']): Panel {
  const rows = sent.map(({ to, subject }) => [<b>{String(subject)}</b>, <span class="soft"> to {String(to)}</span>])
  return { title: 'Mail', figure: rows.length, content: <Rows rows={rows} otherwise="No mail was queued." /> }
}

/** Mail is mostly sent by a request that ends in a redirect, so that of the request `before` counts too. */
export function panelsOf(findings: Findings, before?: Findings): Panel[] {
  const { branches, dropped, milliseconds } = findings
  return [
    { title: 'Time', figure: inMilliseconds(milliseconds), content: <Tree branches={branches} dropped={dropped} /> },
    ...[queries, policies, session, translations].map((panel) => panel(findings)),
    mail([...(before?.mail ?? []), ...findings.mail]),
  ]
}
