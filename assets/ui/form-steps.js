import { BY_SCRIPT, isPage, pageOfText, parsePage, showWhole } from './answers.js'

const isOurs = ({ detail }) => (detail.requestConfig ?? detail).elt.matches('[data-partial]')

// Files that were chosen elsewhere in the form stay in their inputs, so there is no need to send them yet.
document.addEventListener('htmx:configRequest', (event) => {
  if (!isOurs(event)) return
  const { elt, target, formData, headers } = event.detail
  Object.assign(headers, BY_SCRIPT)
  for (const input of elt.form.querySelectorAll('input[type=file]')) {
    if (target.contains(input)) continue
    const kept = formData.getAll(input.name).filter((value) => typeof value === 'string')
    formData.delete(input.name)
    for (const value of kept) formData.append(input.name, value)
  }
})

// An answer without the part, such as the sign-in page or an error, is best shown whole.
document.addEventListener('htmx:beforeSwap', (event) => {
  if (!isOurs(event)) return
  const { target, xhr, requestConfig } = event.detail
  const headers = { get: (name) => xhr.getResponseHeader(name) }
  const page = isPage(headers) ? parsePage(xhr.responseText, headers) : pageOfText(xhr.responseText)
  if (page.getElementById(target.id)) return
  event.preventDefault()
  if (requestConfig.elt.type !== 'submit') return
  // The page that a redirect has led to is loaded anew, so that Back returns to what was typed.
  const isRedirected = xhr.responseURL !== new URL(requestConfig.path, location.href).href.split('#')[0]
  const elsewhere = headers.get('purlin-location') ?? (isRedirected && xhr.responseURL)
  if (elsewhere) return location.assign(elsewhere)
  if (xhr.responseText === '') return
  showWhole(page, new URL(xhr.responseURL), target.id, { keep: true })
})

// htmx logs an error for each request that a newer one replaces, and has no setting against that.
document.addEventListener('htmx:beforeSend', ({ detail: { xhr } }) => {
  const { onabort } = xhr
  xhr.onabort = () => {
    const { error } = console
    console.error = () => {}
    try {
      onabort()
    } finally {
      console.error = error
    }
  }
})

document.addEventListener('keydown', (event) => {
  const { key, target } = event
  const picker = target.closest('.picker')
  if (!picker) return
  const isSearch = target.type === 'search'
  if (key === 'Enter' && isSearch) picker.querySelector('button').click()
  else if (key === 'ArrowDown' && isSearch) picker.querySelector('.matches input')?.focus()
  else if (key === 'Enter' && target.type === 'radio') {
    target.click()
    target.blur()
  } else if (key === 'Escape' && picker.matches('.single')) target.blur()
  else return
  event.preventDefault()
})

// The list closes once the pointer has picked. The arrow keys click too, without `detail`.
document.addEventListener('click', ({ target, detail }) => {
  if (detail && target.closest('.picker.single .option')) setTimeout(() => document.activeElement.blur())
})

// An answer that is still on its way knows nothing of what has just been picked.
document.addEventListener('change', ({ target }) => {
  const picker = target.type !== 'search' && target.closest('.picker')
  if (picker) htmx.trigger(picker, 'htmx:abort')
})
