// The table of bench/compare/render-tables.tsx, by Preact as its JSX compiles, and by Eta.
import { Eta } from 'eta'
import { jsx, jsxs } from 'preact/jsx-runtime'
import { render } from 'preact-render-to-string'

const Row = ({ row }) =>
  jsxs('tr', {
    class: row.status,
    children: [
      jsx('td', { children: row.id }),
      jsx('td', { children: jsx('a', { href: `/tickets/${row.id}`, children: row.title }) }),
      jsx('td', { children: row.author.name }),
      jsx('td', { children: row.urgent && jsx('b', { children: 'Urgent' }) }),
    ],
  })

export const withPreact = (rows) => render(jsx('table', { children: rows.map((row) => jsx(Row, { row })) }))

const eta = new Eta()
const compiled = eta.compile(
  '<table><% for (const row of it.rows) { %><tr class="<%= row.status %>"><td><%= row.id %></td><td><a href="/tickets/<%= row.id %>"><%= row.title %></a></td><td><%= row.author.name %></td><td><% if (row.urgent) { %><b>Urgent</b><% } %></td></tr><% } %></table>',
)

export const withEta = (rows) => eta.render(compiled, { rows })
