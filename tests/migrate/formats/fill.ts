import { translations } from 'purlin'
import { createToken, Group, rights } from 'purlin/auth'
import { TestClient } from '../../../src/testing/client.ts'
import { secretIn, totp } from '../../auth/support.tsx'
import { ANN, BOB, Label, Letter, Memo, PAGE, pages, Remind, Sample, Shop, VALUES } from './app.ts'

const LATER = { delay: 600 }

export async function signIn(app, { email, password }) {
  const browser = new TestClient(app)
  return { browser, response: await browser.submit('/login', { email, password }) }
}

/** Writes something of each kind that Purlin stores. Gives what people would hold outside the database. */
export async function fill(app) {
  const ann = await app.createUser(ANN)
  const bob = await app.createUser(BOB)
  const label = await app.db(Label).first()
  const { id } = await app.db(Sample).create({ ...VALUES, ownerId: ann.id, labels: [label.id] })
  await app.db(pages.models.Page).create(PAGE)

  const scan = await app.uploads.save(Buffer.from('Scanned ✓'), { name: 'größe.txt' })
  const memo = await app.db(Memo).create({ title: { en: 'Lamp', de: 'Lampe' }, cost: '1.50', scan })
  await app.db(Memo).update(memo.id, { cost: '2.00' })
  await app.db(Memo).delete((await app.db(Memo).create({ title: { en: 'Gone' }, cost: '0.00' })).id)

  await app.db.tags(Sample, id).add('urgent')
  await app.db.properties(Sample, id).set({ drawers: 3, finish: 'oak' })
  await app.db.links(Sample, id).add('about', Memo, memo.id, { comment: 'Left' })
  await app.db.grants(Memo, memo.id).give({ user: bob }, 'read')

  const editors = await app.db(Group).create({ name: 'Editors' })
  await rights(app).createRole('editor', { permissions: ['memo.update'] })
  await rights(app).assign({ role: 'editor' }, { group: editors })
  await rights(app).assign({ group: editors }, { user: ann })

  await Shop.set(app, { since: '1902-05-01', key: 'k-1' })
  await translations(app, 'de').set('Save', 'Sichern')
  await Remind.enqueue(app, { at: VALUES.moment, pin: '0042' }, { ...LATER, as: ann })
  await Letter.send(app, { to: ANN.email, attachments: [{ name: 'a.txt', content: 'Attached' }], ...LATER }, {})

  const { browser } = await signIn(app, ANN)
  await browser.post('/me')
  const phone = (await signIn(app, BOB)).browser
  const twoFactorKey = await secretIn(await phone.get('/account/two-factor'))
  const codes = await secretIn(await phone.submit('/account/two-factor', { code: totp(twoFactorKey, app.clock.now()) }))

  return {
    cookie: browser.cookies.headerFor('/me'),
    token: (await createToken(app, { name: 'Backup', scopes: ['read'], user: ann })).token,
    twoFactorKey,
    recoveryCode: codes.split('\n')[0],
    signed: app.keyring.sign('test', 'signed text'),
    encrypted: app.keyring.encrypt('test', 'encrypted text'),
  }
}
