import { getProduct, productContent, searchProducts } from '../../service/resources/products.js';
import type { Api } from '../api.js';
import { sendContent } from '../downloads.js';
import { ById, bytes, operation, pageOf } from '../schemas/common.js';
import { Product, ProductDetail, ProductSearch } from '../schemas/products.js';

const about = operation('products');

export function productRoutes(app: Api): void {
  app.get(
    '/products',
    {
      schema: {
        ...about('listProducts', 'List products'),
        querystring: ProductSearch,
        response: { 200: pageOf(Product) },
      },
    },
    ({ project, query }) => searchProducts(project, query),
  );

  app.get(
    '/products/:id',
    {
      schema: {
        ...about('getProduct', 'Provenance and quality figures'),
        params: ById,
        response: { 200: ProductDetail },
      },
    },
    ({ project, params }) => getProduct(project, params.id),
  );

  app.get(
    '/products/:id/content',
    {
      schema: {
        ...about('getProductContent', 'Download a product'),
        params: ById,
        response: { 200: bytes("The bytes, in the product's media type.", '*/*') },
      },
    },
    async ({ project, params }, reply) => sendContent(reply, await productContent(project, params.id)),
  );
}
