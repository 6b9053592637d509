import { createApp } from 'purlin'
import { admin } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { contact } from 'purlin/contact'
import { content } from 'purlin/content'
import { Comment, commentPolicy } from './app/models/comment.ts'
import { Post, postPolicy } from './app/models/post.ts'
import { recipients } from './app/recipients.ts'
import { demo } from './demo/module.ts'

const pages = content()

export default createApp({
  root: new URL('.', import.meta.url),
  languages: ['en', 'de'],
  languageInUrl: 'prefix',
  models: [Post, Comment],
  policies: [postPolicy, commentPolicy],
  menu: [
    { label: 'Visit', href: '/visit' },
    { label: 'About', href: '/about' },
    { label: 'Logbook', href: '/blog' },
    { label: 'Contact', href: '/contact' },
  ],
  modules: [
    auth({ home: '/admin' }),
    admin({ title: 'Nowhere Hill' }),
    pages,
    contact({ recipients }),
    // Only for the demo data.
    demo(pages),
  ],
  errorPage: 'error',
})
