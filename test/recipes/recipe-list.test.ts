import { expect, it } from 'vitest';
import { bias } from '../../src/recipes/bias.js';
import { RecipeList } from '../../src/recipes/recipe-list.js';

const [a, b, c] = ['a', 'b', 'c'].map((name, version) => ({ ...bias, name, version, summary: `Makes ${name}` }));

function printed(list: RecipeList) {
  const texts: string[] = [];
  list.print((text) => texts.push(text));
  return texts;
}

it('starts empty, and can be emptied', () => {
  const cleared = new RecipeList([a, b]);
  cleared.clear();
  for (const list of [new RecipeList(), cleared]) {
    expect([list.size, list.first, list.last, list.find('a')]).toEqual([0, undefined, undefined, undefined]);
    expect([[...list], printed(list)]).toEqual([[], []]);
  }
});

it('appends, prepends, finds and prints', () => {
  const list = new RecipeList([b]).append(c).prepend(a);
  expect([list.size, list.first, list.last, list.find('b'), list.find('B')]).toEqual([3, a, c, b, undefined]);
  expect(printed(list)).toEqual(['a  v0  Makes a\nb  v1  Makes b\nc  v2  Makes c']);
});

it('keeps the recipe that had a name first', () => {
  const list = new RecipeList([a]);
  expect(() => list.prepend({ ...b, name: 'a' })).toThrow('Two recipes are named "a"');
  expect(list.list()).toEqual([a]);
});

it('gives each iterator its own place, which insertions do not move', () => {
  const list = new RecipeList([b, c]);
  const iterator = list[Symbol.iterator]();
  expect(iterator.next().value).toBe(b);
  expect([...list.prepend(a)]).toEqual([a, b, c]);
  expect([iterator.next().value, iterator.next().done]).toEqual([c, true]);
});
