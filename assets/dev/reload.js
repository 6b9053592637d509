const shownRun = new URL(import.meta.url).searchParams.get('run')
let source

// A browser allows six connections to one server, so only the tab in view holds one.
function listen() {
  source?.close()
  if (document.hidden) return
  source = new EventSource(new URL('run', import.meta.url))
  source.onmessage = ({ data }) => {
    // Not reload(), which would send a form again.
    if (data !== shownRun) location.hash ? location.reload() : location.replace(location.href)
  }
  source.onerror = () => {
    source.close()
    setTimeout(listen, 200)
  }
}

document.addEventListener('visibilitychange', listen)
addEventListener('pagehide', () => source?.close())
listen()
