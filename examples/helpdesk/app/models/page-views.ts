import { field, model, policy } from 'purlin'

/** How often a page was shown on a day, to anyone. */
export const PageViews = model(
  'pageViews',
  { day: field.date(), page: field.text({ max: 200 }), views: field.integer() },
  { key: ['day', 'page'] },
)

export const pageViewsPolicy = policy(PageViews, { read: (user) => user.can('usage.read') })
