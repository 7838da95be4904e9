import { Type, type Static } from 'typebox';
import type { StackOptions } from '../../spectro/detector/stack.js';

// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- TypeBox's inferred type is the declaration
export function stackParameters(kappa: number) {
  return {
    stack: Type.Enum(['ksigma', 'median', 'mean'], {
      default: 'ksigma',
      description:
        'How frames are combined. ksigma is the mean of the values that agree with the median within their noise.',
    }),
    kappa: Type.Number({
      default: kappa,
      minimum: 1,
      maximum: 100,
      description: 'Values further than this many sigma from the median are left out of a ksigma stack.',
    }),
  };
}

export function stackOptions({ stack, kappa }: Static<Type.TObject<ReturnType<typeof stackParameters>>>): StackOptions {
  return { method: stack, kappaLow: kappa, kappaHigh: kappa };
}
