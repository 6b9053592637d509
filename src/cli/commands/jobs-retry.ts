import { failedJobsCommand } from '../failed-jobs.ts'

export default failedJobsCommand('retry', 'Jobs queued again')
