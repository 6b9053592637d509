import { message } from 'purlin'

export const recipients = {
  visits: { label: message('Visits and groups').text, email: 'visits@example.com' },
  sightings: { label: message('Something I saw in the sky').text, email: 'sky@example.com' },
  press: { label: message('Press').text, email: 'press@example.com', language: 'de' },
}
