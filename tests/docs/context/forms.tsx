import { type Context, form, type Reply } from 'purlin'
import { Comment } from './common.tsx'

export const CommentForm = form(Comment, ['text'])
export declare function addComment(ctx: Context, values: { text: string }): Promise<Reply>
export declare function savePost(ctx: Context, values: { title: string; published: boolean }): Promise<Reply>
