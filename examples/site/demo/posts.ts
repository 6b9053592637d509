import type { NewRow } from 'purlin'
import type { Post } from '../app/models/post.ts'

type Entry = Omit<NewRow<typeof Post>, 'day'> & { comments?: { name: string; text: string }[] }

/** The newest first. */
export const POSTS: Entry[] = [
  {
    slug: 'saturn-stood-still',
    picture: 'saturn',
    title: { en: 'The night Saturn stood still', de: 'Die Nacht, in der Saturn stillstand' },
    summary: {
      en: 'The air was so calm that we could count the gaps in the rings.',
      de: 'Die Luft war so ruhig, dass wir die Lücken in den Ringen zählen konnten.',
    },
    body: {
      en: `On most nights Saturn wobbles like a coin at the bottom of a stream. On Friday, at about ten, it simply *stopped*.

## What we saw

- The dark gap in the rings, all the way round
- The shadow of the planet, lying across them
- Four moons, and a fifth that we are still arguing about

One visitor walked round to the front of the telescope to look for the sticker. [Come and check for yourself](/visit).`,
      de: `In den meisten Nächten zittert Saturn wie eine Münze auf dem Grund eines Bachs. Am Freitag gegen zehn hielt er einfach *still*.

## Was wir gesehen haben

- Die dunkle Lücke in den Ringen, ganz rundherum
- Den Schatten des Planeten, der quer darüber lag
- Vier Monde und einen fünften, über den wir noch streiten

Ein Gast ging um das Teleskop herum, um nach dem Aufkleber zu suchen. [Sehen Sie selbst nach](/visit).`,
    },
    comments: [
      { name: 'A night owl', text: 'I was the one looking for the sticker. There is no sticker.' },
      { name: 'The cocoa committee', text: 'It was five moons.' },
    ],
  },
  {
    slug: 'a-comet-before-breakfast',
    picture: 'comet',
    title: { en: 'A comet before breakfast', de: 'Ein Komet vor dem Frühstück' },
    summary: {
      en: 'Eleven of us got up at four, and it was worth it.',
      de: 'Elf von uns standen um vier auf, und es hat sich gelohnt.',
    },
    body: {
      en: `It rose over the bakery at twenty to five, with a tail as long as a thumb at arm’s length.

Binoculars showed it better than the telescope did. The first rolls were ready by six.`,
      de: `Um zwanzig vor fünf ging er über der Bäckerei auf, mit einem Schweif so lang wie ein Daumen am ausgestreckten Arm.

Im Fernglas war er schöner als im Teleskop. Um sechs waren die ersten Brötchen fertig.`,
    },
  },
  {
    slug: 'half-a-moon',
    picture: 'moon',
    title: { en: 'Half a moon is plenty', de: 'Ein halber Mond genügt' },
    summary: {
      en: 'Why we would rather you did not come when it is full.',
      de: 'Warum Sie lieber nicht bei Vollmond kommen sollten.',
    },
    body: {
      en: `A full moon has no shadows, and looks as flat as a plate.

At half moon, follow the line between day and night. Every crater along it stands out, and you can watch the sun reach a peak.`,
      de: `Der Vollmond hat keine Schatten und wirkt flach wie ein Teller.

Folgen Sie bei Halbmond der Grenze zwischen Tag und Nacht. Dort tritt jeder Krater hervor, und Sie können zusehen, wie die Sonne einen Gipfel erreicht.`,
    },
  },
  {
    slug: 'counting-meteors',
    picture: 'meteors',
    title: { en: 'Two hundred and twelve wishes', de: 'Zweihundertzwölf Wünsche' },
    summary: {
      en: 'Our meteor count broke the record, and one deckchair.',
      de: 'Unsere Sternschnuppenzählung brach den Rekord und einen Liegestuhl.',
    },
    body: {
      en: `Counting meteors takes no equipment. Four people lie with their heads together and shout, and a fifth keeps the score.

The brightest left a green trail that lasted nine seconds.`,
      de: `Zum Zählen von Sternschnuppen braucht man keine Ausrüstung. Vier Leute liegen Kopf an Kopf und rufen, und ein fünfter führt die Liste.

Die hellste zog eine grüne Spur, die neun Sekunden blieb.`,
    },
  },
  {
    slug: 'the-farthest-thing',
    picture: 'galaxy',
    title: { en: 'The farthest thing you can see', de: 'Das Fernste, was Sie sehen können' },
    summary: {
      en: 'How to find the Andromeda galaxy without any lens.',
      de: 'So finden Sie die Andromedagalaxie ganz ohne Linse.',
    },
    body: {
      en: `Find the W of Cassiopeia, and follow where its deeper half points.

Now look a little to one side. That faint smudge is light that set out two and a half million years ago.`,
      de: `Suchen Sie das W der Kassiopeia und folgen Sie seiner tieferen Spitze.

Schauen Sie nun ein wenig daneben. Der blasse Fleck ist Licht, das vor zweieinhalb Millionen Jahren aufgebrochen ist.`,
    },
  },
  {
    slug: 'green-in-the-north',
    picture: 'aurora',
    title: { en: 'Green in the north', de: 'Grün im Norden' },
    summary: {
      en: 'We took it for the lights of a greenhouse, until it moved.',
      de: 'Wir hielten es für das Licht eines Gewächshauses, bis es sich bewegte.',
    },
    body: {
      en: `The northern lights reach Nowhere about once in ten years.

We rang the church bell, and half the village came up in slippers.`,
      de: `Das Nordlicht erreicht Nowhere etwa einmal in zehn Jahren.

Wir läuteten die Kirchenglocke, und das halbe Dorf kam in Hausschuhen herauf.`,
    },
  },
  {
    slug: 'the-dome-turns-again',
    picture: 'moon',
    title: { en: 'The dome turns again', de: 'Die Kuppel dreht sich wieder' },
    summary: {
      en: 'After a year of looking only south, we have the whole sky back.',
      de: 'Nach einem Jahr mit Blick nach Süden haben wir den ganzen Himmel zurück.',
    },
    body: {
      en: `The fault was a teaspoon in the gears.

Its owner may collect it on any open night.`,
      de: `Schuld war ein Teelöffel im Getriebe.

Er kann an jedem offenen Abend abgeholt werden.`,
    },
  },
]
