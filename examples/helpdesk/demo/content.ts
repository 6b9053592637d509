// All of it is made up.

export const PASSWORD = 'purlin-demo'

export const CUSTOMER = { email: 'customer@example.com', name: 'Demo Customer' }
export const OTHER_CUSTOMER = { email: 'other@example.com', name: 'Other Customer' }
export const AGENT = { email: 'agent@example.com', name: 'Demo Agent', permissions: ['ticket.manage'] }

/** What went wrong, the details, and the desk's answer. */
export const TROUBLES = [
  [
    'The printer feeds two sheets at once',
    'It happens on about every third page, from either tray.',
    'The pick-up roller is worn. We will bring a new one.',
  ],
  [
    'No sound in video calls',
    'I see the others but cannot hear them. Music plays as usual.',
    'Please choose the headset under Audio in the call itself.',
  ],
  [
    'The door badge stopped working',
    'The reader blinks red twice and stays locked.',
    'The badge had expired. It is renewed for two years.',
  ],
  [
    'Wi-Fi drops every few minutes',
    'Only near the windows. A cable works.',
    'An access point was restarting in a loop. We have replaced it.',
  ],
  [
    'The screen flickers after waking',
    'It settles if I unplug the dock and plug it in again.',
    'The dock needs new firmware. May we borrow it for an hour?',
  ],
  [
    'The shared calendar shows wrong times',
    'Every entry is an hour late since the clocks changed.',
    'The calendar was set to a fixed offset. It now follows the zone.',
  ],
  [
    'The label scanner beeps but reads nothing',
    'Old labels still scan. The new roll does not.',
    'The new labels use another barcode, which is now switched on.',
  ],
  [
    'We need a second monitor',
    'Comparing delivery notes on one screen takes twice as long.',
    'One is on order, and should be here next week.',
  ],
  [
    'The coffee machine asks for a PIN',
    'Nobody here has ever set one.',
    'It was in service mode. Hold the steam button to leave it.',
  ],
] as const

export const PLACES = ['reception', 'the warehouse', 'the workshop', 'meeting room 2'] as const
