import { client, dataOf, type Schemas } from '../api.js';

type Product = Schemas['Product'];
export type ProductDetail = Schemas['ProductDetail'];

export const getProduct = (id: string): Promise<ProductDetail> =>
  dataOf(client.GET('/v1/products/{id}', { params: { path: { id } } }));

export const getJob = (id: string): Promise<Schemas['Job']> =>
  dataOf(client.GET('/v1/jobs/{id}', { params: { path: { id } } }));

export async function findProducts(query: {
  tag: string;
  reduction?: string;
  input?: string;
  frame?: string;
}): Promise<Product[]> {
  return (await dataOf(client.GET('/v1/products', { params: { query: { ...query, limit: 200 } } }))).items;
}
