import { createApp } from 'purlin'
import { auth } from 'purlin/auth'
import { devtools } from 'purlin/devtools'
import { Note, notePolicy } from './app/models/note.ts'

export default createApp({
  root: new URL('.', import.meta.url),
  models: [Note],
  policies: [notePolicy],
  modules: [auth({ home: '/notes' }), devtools()],
})
