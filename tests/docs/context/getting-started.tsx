export { Note, notePolicy } from '../../../starter/app/models/note.ts'
