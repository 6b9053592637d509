import { failedJobsCommand } from '../failed-jobs.ts'

export default failedJobsCommand('discard', 'Jobs removed')
