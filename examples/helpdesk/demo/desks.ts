import type { Handle } from './content.ts'

/** The category, what went wrong, the details, and the desk's answer. */
type Trouble = readonly [string, string, string, string]

// biome-ignore format: a table
const COMPUTERS: Trouble[] = [
  ['Hardware', 'The printer feeds two sheets at once', 'It happens on about every third page, from either tray.', 'The pick-up roller is worn. We will bring a new one.'],
  ['Software', 'No sound in video calls', 'I see the others but cannot hear them. Music plays as usual.', 'Please choose the headset under Audio in the call itself.'],
  ['Accounts', 'The door badge stopped working', 'The reader blinks red twice and stays locked.', 'The badge had expired. It is renewed for two years.'],
  ['Network', 'Wi-Fi drops every few minutes', 'Only near the windows. A cable works.', 'An access point was restarting in a loop. We have replaced it.'],
  ['Hardware', 'The screen flickers after waking', 'It settles if I unplug the dock and plug it in again.', 'The dock needs new firmware. May we borrow it for an hour?'],
  ['Software', 'The shared calendar shows wrong times', 'Every entry is an hour late since the clocks changed.', 'The calendar was set to a fixed offset. It now follows the zone.'],
  ['Hardware', 'The label scanner reads nothing', 'Old labels still scan. The new roll does not.', 'The new labels use another barcode, which is now switched on.'],
]

// biome-ignore format: a table
const BUILDING: Trouble[] = [
  ['Repairs', 'The coffee machine asks for a PIN', 'Nobody here has ever set one.', 'It was in service mode. Hold the steam button to leave it.'],
  ['Heating', 'The radiator is cold at the top', 'It gurgles in the mornings, too.', 'There was air in it. We have bled the whole floor.'],
  ['Repairs', 'A window does not close', 'A kite got out through it on Tuesday.', 'The hinge was bent. A new one is fitted.'],
  ['Furniture', 'We need two more chairs', 'Visitors are sitting on the string crates.', 'Two are on order, and should be here next week.'],
]

export const DESKS = [
  {
    desk: {
      name: 'IT support',
      welcome:
        '## Something beeps, blinks or refuses?\n\nOpen a ticket, and we will answer within **four working hours**.\n\n' +
        '- Say what you did, and what happened.\n- A screenshot saves a round of questions.\n- If nobody can work, choose the priority *Urgent*.',
      tags: ['recurring', 'supplier', 'quick win'].map((name) => ({ name })),
      templates: [
        { name: 'New colleague', title: 'Equipment for a new colleague', body: 'Name:\nFirst day:\nTeam:' },
        { name: 'Lost badge', title: 'I have lost my badge', body: 'Where and when I last had it:' },
      ],
      links: [
        { name: 'Printer manual', url: 'https://example.com/printers' },
        { name: 'Joining the Wi-Fi', url: 'https://example.com/wifi' },
      ],
    },
    agents: ['agent', 'fixer', 'lead'] satisfies Handle[],
    troubles: COMPUTERS,
    notice: ['The network will be down on Saturday morning', 'We are replacing the main switch from eight to ten.'],
    routine: 'Test the backups',
  },
  {
    desk: {
      name: 'Facilities',
      accent: '#a14a12',
      banner: '#f2b366',
      startPage: 'stream',
      patience: 24,
      welcome: 'For all that drips, squeaks or wobbles at the Imaginary Kite Company.',
      tags: ['safety', 'contractor'].map((name) => ({ name })),
      templates: [{ name: 'Room move', title: 'Move a desk', body: 'From:\nTo:\nWhen:' }],
    },
    agents: ['helper', 'agent', 'lead'] satisfies Handle[],
    troubles: BUILDING,
    notice: ['The lift is serviced on Thursday', 'Please take the stairs, or a large kite.'],
    routine: 'Test the fire alarm',
  },
] as const
