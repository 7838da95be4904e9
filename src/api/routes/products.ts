import { exportedContent } from '../../service/resources/exports.js';
import { getProduct, productContent, searchProducts } from '../../service/resources/products.js';
import type { Api } from '../api.js';
import { sendContent } from '../downloads.js';
import { ById, bytes, operation, pageOf } from '../schemas/common.js';
import { Product, ProductDetail, ProductFormat, ProductSearch } from '../schemas/products.js';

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
        ...about('getProductContent', 'Download a product, or export a spectrum'),
        params: ById,
        querystring: ProductFormat,
        response: {
          200: bytes('The bytes, in the media type of the product or the format.', '*/*'),
          206: bytes('The one range that Range asked for.', '*/*'),
        },
      },
    },
    async ({ project, params: { id }, query }, reply) => {
      const asStored = Object.keys(query).length === 0;
      return sendContent(reply, await (asStored ? productContent(project, id) : exportedContent(project, id, query)));
    },
  );
}
