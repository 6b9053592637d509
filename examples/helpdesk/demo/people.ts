import { Readable } from 'node:stream'
import sharp from 'sharp'
import { Message, Profile } from '../app/models/people.ts'
import { CUSTOMERS, type Handle, MESSAGES, PASSWORD, PEOPLE } from './content.ts'
import type { Stage } from './stage.ts'

/** A kite stands in for a portrait. */
function portrait(hue: number): Promise<Buffer> {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="192" height="192" viewBox="0 0 48 48">
    <path d="M0 0h48v48H0z" fill="hsl(${hue}, 55%, 42%)"/>
    <path d="M30 7l7 14-18 13-3-20z" fill="#fff"/><path d="M30 7l-11 27 18-13z" fill="hsl(${hue + 30}, 90%, 78%)"/>
    <path d="M19 34c-1 6-6 2-8 9" fill="none" stroke="#fff" stroke-width="1.5"/></svg>`
  return sharp(Buffer.from(svg)).png().toBuffer()
}

export async function addPeople({ app, users }: Stage): Promise<void> {
  for (const [at, [handle, { name, ...profile }]] of Object.entries(PEOPLE).entries()) {
    const user = await app.createUser({
      email: `${handle}@example.com`,
      name,
      password: PASSWORD,
      admin: handle === 'admin',
    })
    const isStaff = !CUSTOMERS.includes(handle as Handle)
    const photo = isStaff
      ? await app.uploads.save(Readable.from([await portrait((200 + at * 67) % 330)]), { name: 'kite.png' })
      : null
    await app
      .db(Profile)
      .create({ ...profile, userId: user.id, photo, phoneGateway: isStaff ? `${handle}@sms.example.com` : null })
    users[handle as Handle] = user
  }
}

export async function addMessages(stage: Stage): Promise<void> {
  for (const [at, [from, to, body]] of MESSAGES.entries()) {
    stage.hoursAgo((MESSAGES.length - at) * 5)
    await stage.as(from)(Message).create({ senderId: stage.users[from].id, recipientId: stage.users[to].id, body })
  }
}
