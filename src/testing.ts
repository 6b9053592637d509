export type { RequestOptions, TestClient } from './testing/client.ts'
export type { FormValues } from './testing/controls.ts'
export { type TestApp, testApp } from './testing/test-app.ts'
export type { TestClock } from './testing/test-clock.ts'
