import type { Context } from '../../../http/context.ts'
import { type ImportReport, MOST_PROBLEMS, type SampleRow } from '../../../importer/report.ts'
import { Icon } from '../../../ui/icon.tsx'
import { DataTable } from '../../../ui/table.tsx'
import type { Child } from '../../../view/node.ts'
import { CountTiles } from '../common.tsx'

interface Props {
  readonly report: ImportReport
}

export function Notes({ report: { notes } }: Props, { t }: Context): Child {
  return notes.map((note) => <p class="notice info">{t(note)}</p>)
}

export function Counts({ report: { created, updated, unchanged } }: Props, { t }: Context): Child {
  const figures = [
    [t('New'), created, 'add'],
    [t('Changed'), updated, 'edit'],
    [t('Unchanged'), unchanged, 'check'],
  ] as const
  return <CountTiles figures={figures} />
}

export function Problems({ report: { problems } }: Props, { t }: Context): Child {
  if (problems.length === 0) return null
  const title = problems.length < MOST_PROBLEMS ? t('Problems') : t('The first {n} problems', { n: MOST_PROBLEMS })
  return (
    <section class="card flush">
      <h2>{title}</h2>
      <ul class="entries problems">
        {problems.map(({ row, column, header, text, message }) => {
          const place = [row && t('Row {row}', { row }), column && t('Column {letter}', { letter: column }), header]
          return (
            <li>
              {place.some(Boolean) && <strong>{place.filter(Boolean).join(' · ')}</strong>}
              <span>
                {text && <code dir="auto">{text}</code>} {t(message)}
              </span>
            </li>
          )
        })}
      </ul>
    </section>
  )
}

/** The first rows, with each cell as it was understood. */
export function Sample({ report: { sample, columns, problems, targets } }: Props, { t }: Context): Child {
  if (sample.length === 0) return null
  const badges = {
    created: <span class="badge success">{t('New')}</span>,
    updated: <span class="badge info">{t('Changed')}</span>,
    unchanged: <span class="badge">{t('Unchanged')}</span>,
    failed: <span class="badge error">{t('Problem')}</span>,
  }
  const read = columns.flatMap(({ letter, target }, at) => {
    const label = targets.find(({ name }) => name === target)?.label
    function cell({ row, cells }: SampleRow): Child {
      const isBad = problems.some((problem) => problem.row === row && problem.column === letter)
      return (
        <span class={isBad ? 'badge error' : undefined}>
          {isBad && <Icon name="alert" label={t('Problem')} />}
          <bdi>{cells[at]}</bdi>
        </span>
      )
    }
    return label ? { label, cell } : []
  })
  return (
    <div class="card flush">
      <h2>{t('The first rows, as they are read')}</h2>
      <DataTable
        label={t('The first rows, as they are read')}
        rows={sample}
        columns={[
          { label: t('Row'), cell: ({ row }) => row },
          { label: t('Result'), cell: ({ outcome }) => badges[outcome] },
          ...read,
        ]}
      />
    </div>
  )
}
