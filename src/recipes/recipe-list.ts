import { formatRows } from './help-text.js';
import type { Recipe } from './recipe.js';

/** Recipes in order, each under a name of its own. */
export class RecipeList implements Iterable<Recipe> {
  /** That of an array. */
  static readonly MAX_SIZE = 2 ** 32 - 1;

  #recipes: readonly Recipe[] = [];

  constructor(recipes: Iterable<Recipe> = []) {
    for (const recipe of recipes) this.append(recipe);
  }

  get size(): number {
    return this.#recipes.length;
  }

  get first(): Recipe | undefined {
    return this.#recipes.at(0);
  }

  get last(): Recipe | undefined {
    return this.#recipes.at(-1);
  }

  /** Throws if the name is taken. */
  append(recipe: Recipe): this {
    return this.#insert(this.size, recipe);
  }

  /** Throws if the name is taken. */
  prepend(recipe: Recipe): this {
    return this.#insert(0, recipe);
  }

  find(name: string): Recipe | undefined {
    return this.#recipes.find((recipe) => recipe.name === name);
  }

  clear(): void {
    this.#recipes = [];
  }

  list(): readonly Recipe[] {
    return [...this.#recipes];
  }

  /** Each iterator keeps its own place, in the list as it was when it began. */
  [Symbol.iterator](): Iterator<Recipe> {
    return this.#recipes[Symbol.iterator]();
  }

  /** Each recipe's name, version and summary. */
  toString(): string {
    const rows = this.#recipes.map(({ name, version, summary }) => [name, `v${version}`, summary]);
    return formatRows(rows, { indent: 0 });
  }

  print(write: (text: string) => void = console.log): void {
    if (this.size > 0) write(this.toString());
  }

  #insert(index: number, recipe: Recipe): this {
    if (this.find(recipe.name)) throw new Error(`Two recipes are named "${recipe.name}".`);
    this.#recipes = this.#recipes.toSpliced(index, 0, recipe);
    return this;
  }
}
