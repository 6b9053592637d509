import { createApp, defineModule } from 'purlin'
import { admin } from 'purlin/admin'
import { Sale } from './stream-model.ts'

// Serves the admin in a process of its own, so that the peak of its memory is that of one export.
