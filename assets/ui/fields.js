const zone = encodeURIComponent(Intl.DateTimeFormat().resolvedOptions().timeZone ?? '')
if (zone && !document.cookie.split('; ').includes(`purlin_zone=${zone}`)) {
  // This file is served from /_purlin/ui, below any path that the whole app is under.
  const path = new URL('../..', import.meta.url).pathname.replace(/(?<=.)\/$/, '')
  const secure = location.protocol === 'https:' ? '; secure' : ''
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `purlin_zone=${zone}; path=${path}; max-age=31536000; samesite=lax${secure}`
}

// With maxlength, a browser cuts pasted text short without a word, and counts an emoji twice.
document.addEventListener('focusin', ({ target }) => {
  if (!target.matches?.('[maxlength][data-too-long]')) return
  target.dataset.longest = target.maxLength
  target.removeAttribute('maxlength')
})

/** NaN for anything but digits and the page's decimal mark. The server reads the other spellings. */
function numberIn(text, point) {
  const parts = text.trim().split(point)
  return /^-?\d+(?:_\d+)?$/.test(parts.join('_')) ? Number(parts.join('.')) : Number.NaN
}

function complaintOf({ dataset, value, files }) {
  if (dataset.least && numberIn(value, dataset.point) < Number(dataset.least)) return dataset.tooLow
  if (dataset.most && numberIn(value, dataset.point) > Number(dataset.most)) return dataset.tooHigh
  if (dataset.longest && [...value.trim()].length > Number(dataset.longest)) return dataset.tooLong
  if (dataset.largest && [...files].some(({ size }) => size > Number(dataset.largest))) return dataset.tooLarge
  return ''
}

document.addEventListener('input', ({ target }) => {
  if (target.matches('[data-longest], [data-largest], [data-point]')) target.setCustomValidity(complaintOf(target))
  if (!target.matches('[data-may-be-none], .slider > input')) return
  const field = target.closest('.field') ?? target.form
  const none = field.querySelector('input[type=checkbox][value=""]')
  if (none) none.checked = false
  const output = target.parentElement.querySelector('output')
  if (output) output.value = target.valueAsNumber.toLocaleString(document.documentElement.lang || undefined)
})
