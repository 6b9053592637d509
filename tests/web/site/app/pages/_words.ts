export const greeting = 'home'
