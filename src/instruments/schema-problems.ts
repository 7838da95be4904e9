import { Errors } from 'typebox/schema';

/** What is wrong with a value, each as "where: what". Empty if it fits the schema. */
export function schemaProblems(schema: object, value: unknown): string[] {
  const [, errors] = Errors(schema, value);
  const problems = errors.flatMap((error) => {
    const place = error.instancePath.slice(1).replaceAll('/', '.');
    if (error.keyword === 'boolean') return [];
    if (error.keyword === 'additionalProperties') {
      return error.params.additionalProperties.map((name) => `${place ? `${place}.` : ''}${name} is not a known field`);
    }
    const choices = error.keyword === 'enum' ? ` (${error.params.allowedValues.join(', ')})` : '';
    return [`${place || 'it'} ${error.message}${choices}`];
  });
  return problems.length === 0 && errors.length > 0 ? [`${errors[0].instancePath} is not allowed`] : problems;
}
