import { setImmediate as turn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { mapInLanes } from '../../src/service/lanes.js';

async function after(turns: number): Promise<void> {
  for (let k = 0; k < turns; k++) await turn();
}

describe('mapInLanes', () => {
  it('keeps the order, with no more under way than its lanes', async () => {
    let [underWay, most] = [0, 0];
    const results = await mapInLanes([5, 1, 3, 1, 2], 2, async (turns) => {
      most = Math.max(most, ++underWay);
      await after(turns);
      underWay--;
      return 10 * turns;
    });
    expect([results, most]).toEqual([[50, 10, 30, 10, 20], 2]);
  });

  it('waits for what is under way, begins no more, and names the earliest failure', async () => {
    const ended: number[] = [];
    const failing = mapInLanes([5, 1, 2], 2, async (turns) => {
      await after(turns);
      ended.push(turns);
      throw new Error(`after ${turns}`);
    });
    await expect(failing).rejects.toThrow('after 5');
    expect(ended).toEqual([1, 5]);
  });
});
