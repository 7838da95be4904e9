import { type Client, dataOf, type Schemas } from './client.js';

export async function uploadFrame(client: Client, name: string, content: Blob): Promise<Schemas['Frame']> {
  const { items } = await dataOf(
    client.POST('/v1/frames', {
      params: { query: { name } },
      headers: { 'content-type': 'application/octet-stream' },
      bodySerializer: () => content,
      body: name,
    }),
  );
  return items[0];
}
