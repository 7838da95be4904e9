import { describe, expect, it } from 'vitest';
import { describeRecipe, recipeHelp, searchRecipes } from '../../src/recipes/help.js';
import { resolveRequest } from '../../src/recipes/parameters.js';
import { createRegistry } from '../../src/recipes/registry.js';
import { LISTING_RECIPES } from '../support/planning.js';

const [bias, , , wavecal, extract] = LISTING_RECIPES;
const EXTRACT_TAGS = ['SCIENCE', 'WAVE_SOLUTION'];

describe('resolveRequest', () => {
  it('fills in defaults and remembers what was set', () => {
    expect(resolveRequest(extract, { tags: EXTRACT_TAGS, parameters: { flexure: 'FALSE' } })).toEqual({
      parameters: { medium: 'air', flexure: false },
      explicit: ['flexure'],
    });
  });

  it('reads lists and alternatives from text', () => {
    const { parameters } = resolveRequest(wavecal, { tags: ['ARC'], parameters: { lamps: 'He, Ne', degree: '4' } });
    expect(parameters).toEqual({ lamps: ['He', 'Ne'], degree: 4 });
  });

  it.each([11, '', '3x', '0x3', true, null, NaN])('refuses the value %j and gives the range', (kappa) => {
    expect(() => resolveRequest(bias, { tags: ['BIAS'], parameters: { kappa } })).toThrow(/"kappa".*from 1 to 10/);
  });

  it.each(['kapa', 'constructor'])('names the unknown parameter %s with the valid ones', (name) => {
    const request = { tags: ['BIAS'], parameters: { [name]: 2 } };
    expect(() => resolveRequest(bias, request)).toThrow(new RegExp(`"${name}".*valid ones are: kappa`));
  });

  it.each([
    [['WAVE_SOLUTION'], 'needs an input tagged SCIENCE or STANDARD'],
    [[...EXTRACT_TAGS, 'STANDARD'], 'takes one input tagged SCIENCE or STANDARD, not 2'],
    [[...EXTRACT_TAGS, 'ARC'], 'no input tagged "ARC"'],
  ])('refuses the tags %j', (tags, message) => {
    expect(() => resolveRequest(extract, { tags })).toThrow(message);
  });

  it("passes on the recipe's own objections", () => {
    expect(() => resolveRequest({ ...bias, check: () => ['Not so.'] }, { tags: ['BIAS'] })).toThrow('Not so.');
  });
});

describe('help and registry', () => {
  it('gives description, syntax, inputs and products, parameters, notes and example in that order', () => {
    expect(recipeHelp(bias)).toMatch(
      /^Make a .*run bias SOF.*BIAS +in .*MASTER_BIAS +out .*--kappa.*default 3.*Lists its.*a\.sof/s,
    );
  });

  it('describes parameters as a closed JSON Schema, and searches the whole help', () => {
    expect(describeRecipe(bias).parameters).toMatchObject({
      additionalProperties: false,
      properties: { kappa: { maximum: 10 } },
    });
    expect(searchRecipes(LISTING_RECIPES, 'CLIPPING').map(({ name }) => name)).toEqual(['bias', 'flat']);
  });

  it('refuses two recipes of one name', () => {
    expect(() => createRegistry([bias, bias])).toThrow('Two recipes are named "bias"');
  });
});
