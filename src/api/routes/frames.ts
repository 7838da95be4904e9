import { frameContent, getFrame, searchFrames } from '../../service/resources/frames.js';
import type { Api } from '../api.js';
import { sendContent } from '../downloads.js';
import { ById, bytes, operation, pageOf } from '../schemas/common.js';
import { Frame, FrameDetail, FrameSearch } from '../schemas/frames.js';

const about = operation('frames');

export function frameRoutes(app: Api): void {
  app.get(
    '/frames',
    {
      schema: {
        ...about('listFrames', 'Search the catalog'),
        querystring: FrameSearch,
        response: { 200: pageOf(Frame) },
      },
    },
    ({ project, query }) => searchFrames(project, query),
  );

  app.get(
    '/frames/:id',
    { schema: { ...about('getFrame', 'One frame, with its header'), params: ById, response: { 200: FrameDetail } } },
    ({ project, params }) => getFrame(project, params.id),
  );

  app.get(
    '/frames/:id/content',
    {
      schema: {
        ...about('getFrameContent', 'Download a frame'),
        params: ById,
        response: {
          200: bytes('The bytes as uploaded.', 'application/octet-stream'),
          206: bytes('The one range that Range asked for.', 'application/octet-stream'),
        },
      },
    },
    async ({ project, params }, reply) => sendContent(reply, await frameContent(project, params.id)),
  );
}
