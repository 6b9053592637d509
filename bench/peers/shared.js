// What every peer needs, so that each file holds only what its stack does differently.
import { createHash } from 'node:crypto'

export const DATABASE_URL = process.env.DATABASE_URL
export const PAGE_SIZE = 25
export const EXTRA_FORTUNE = { id: 0, message: 'Additional fortune added at request time.' }

const ESCAPES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }

export const escapeHtml = (text) => text.replace(/[&<>"']/g, (character) => ESCAPES[character])
export const randomId = () => 1 + Math.floor(Math.random() * 10_000)
export const twenty = (work) => Promise.all(Array.from({ length: 20 }, work))
export const byMessage = (one, other) => (one.message < other.message ? -1 : 1)
export const announce = (port) => process.send(`http://127.0.0.1:${port}`)

export function sessionHash(cookies = '') {
  return createHash('sha256')
    .update(/(?:^|; )session=([^;]*)/.exec(cookies)?.[1] ?? '')
    .digest('hex')
}

const documentOf = (title, body) =>
  `<!DOCTYPE html><html><head><title>${title}</title></head><body>${body}</body></html>`

export function fortunesPage(fortunes) {
  const rows = [...fortunes, EXTRA_FORTUNE]
    .sort(byMessage)
    .map(({ id, message }) => `<tr><td>${id}</td><td>${escapeHtml(message)}</td></tr>`)
  return documentOf('Fortunes', `<table><tr><th>id</th><th>message</th></tr>${rows.join('')}</table>`)
}

export function ticketsPage(user, tickets, number, total) {
  const pages = Math.ceil(total / PAGE_SIZE)
  const rows = tickets.map(
    ({ id, title, status, author }) =>
      `<tr><td><a href="/tickets/${id}">${escapeHtml(title)}</a></td><td>${escapeHtml(status)}</td><td>${escapeHtml(author)}</td></tr>`,
  )
  const links = [...new Set([1, number - 1, number, number + 1, pages])].filter((one) => one >= 1 && one <= pages)
  const pager = `<nav><span>${total}</span>${links.map((one) => `<a href="?page=${one}">${one}</a>`).join('')}</nav>`
  return documentOf('Tickets', `<p>${escapeHtml(user.name)}</p><table>${rows.join('')}</table>${pager}`)
}
