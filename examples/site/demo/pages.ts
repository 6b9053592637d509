export const PAGES = [
  {
    path: 'membership',
    language: 'en',
    status: 'published',
    title: 'Membership',
    summary: 'Three evenings of training, and then the key is yours.',
    body: `Members may use the telescope on any night but Friday, and borrow binoculars and star charts.

## What we ask

- Help at **two open nights** a year.
- Write what you saw into the [logbook](/blog).
- Close the dome before it rains.

To join, [send us a line](/contact).`,
  },
  {
    path: 'membership',
    language: 'de',
    status: 'published',
    title: 'Mitgliedschaft',
    summary: 'Drei Abende Einweisung, dann gehört der Schlüssel Ihnen.',
    body: `Mitglieder dürfen das Teleskop in jeder Nacht außer freitags benutzen und Ferngläser und Sternkarten ausleihen.

## Worum wir bitten

- Helfen Sie an **zwei offenen Abenden** im Jahr.
- Tragen Sie ins [Logbuch](/blog) ein, was Sie gesehen haben.
- Schließen Sie die Kuppel, bevor es regnet.

Wenn Sie beitreten möchten, [schreiben Sie uns](/contact).`,
  },
  {
    path: 'summer-party',
    language: 'en',
    status: 'draft',
    title: 'The summer party',
    summary: 'Too light for stars, so we look at the sun instead.',
    body: 'This page is a draft. Publish it in the admin, and it appears at `/summer-party`.',
  },
] as const
