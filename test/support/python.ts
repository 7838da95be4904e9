import { execFileSync } from 'node:child_process';
import { PYTHON } from './outside.js';

const WRAPPER = `
import json, sys, warnings
import numpy as np
warnings.simplefilter('ignore')
scope = {name: np.array(values, dtype=float) for name, values in json.load(sys.stdin).items()}
scope['np'] = np
exec(sys.argv[1], scope)
print(json.dumps([repr(float(value)) for value in np.ravel(scope['result'])]))`;

/** Runs Python with `np` and the inputs as flat arrays, in which whatever is not finite is NaN. Returns `result`, flattened. */
export function numpy(script: string, inputs: Record<string, ArrayLike<number>> = {}) {
  const input = JSON.stringify(
    Object.fromEntries(Object.entries(inputs).map(([name, values]) => [name, Array.from(values)])),
  );
  const output = execFileSync(PYTHON, ['-c', WRAPPER, script], { input, encoding: 'utf8', maxBuffer: 1 << 28 });
  return (JSON.parse(output) as string[]).map(Number);
}
