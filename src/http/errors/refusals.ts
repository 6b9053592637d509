import { PurlinError } from '../../core/errors.ts'

export function methodNotAllowed(): PurlinError {
  return new PurlinError('method_not_allowed', 'This address does not answer that kind of request.', { status: 405 })
}

export function wrongForm(): PurlinError {
  return new PurlinError('wrong_form', 'This is not the form, or not a button, that the page expects.', { status: 400 })
}

/** Its own function, because a text is found for translation only where it is written out. */
export function wrongFormOfSeveral(): PurlinError {
  return new PurlinError('wrong_form', 'This is not the form, or not a button, that the page expects.', {
    status: 400,
    fix: 'A page with several forms asks wasSent(ctx) of each.',
  })
}
