// The documents of UWS 1.1, with elements in the order of its schema.
import type { UwsSummary, UwsView } from '../../service/uws/reading.js';

type Attributes = Record<string, string | number | boolean>;
type Value = string | number | null | undefined;

const NAMESPACES = {
  'xmlns:uws': 'http://www.ivoa.net/xml/UWS/v1.0',
  'xmlns:xlink': 'http://www.w3.org/1999/xlink',
  'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
};
const ROOT = { ...NAMESPACES, version: '1.1' };
/** XML 1.0 cannot hold these, even as references. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const escaped = (value: unknown) =>
  String(value)
    .replace(NOT_XML, '\ufffd')
    .replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return `<${name}${pairs.join('')}>${children.join('')}</${name}>`;
}

const leaf = (name: string, value: Value, attributes: Attributes = {}) =>
  value === undefined || value === null ? '' : element(name, attributes, [escaped(value)]);
const nillable = (name: string, value: Value) => leaf(name, value) || element(name, { 'xsi:nil': true });
const document = (root: string) => `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;

function parameters(job: UwsView, attributes: Attributes = {}): string {
  return element(
    'uws:parameters',
    attributes,
    job.parameters.map(([id, value]) => leaf('uws:parameter', value, { id })),
  );
}

function results(job: UwsView, origin: string, attributes: Attributes = {}): string {
  const each = job.products.map(({ id, name, size, mediaType }) =>
    element('uws:result', {
      id: name,
      'xlink:href': `${origin}/v1/products/${id}/content`,
      size,
      'mime-type': mediaType,
    }),
  );
  return element('uws:results', attributes, each);
}

export const jobUrl = (origin: string, id: string): string => `${origin}/uws/async/${id}`;
export const parametersXml = (job: UwsView): string => document(parameters(job, NAMESPACES));
export const resultsXml = (job: UwsView, origin: string): string => document(results(job, origin, NAMESPACES));

export function jobXml(job: UwsView, origin: string): string {
  const { error, reasons = [] } = job;
  return document(
    element('uws:job', ROOT, [
      leaf('uws:jobId', job.id),
      leaf('uws:runId', job.runId),
      leaf('uws:ownerId', job.owner),
      leaf('uws:phase', job.phase),
      nillable('uws:quote', null),
      leaf('uws:creationTime', job.createdAt.toISOString()),
      nillable('uws:startTime', job.startedAt),
      nillable('uws:endTime', job.finishedAt),
      leaf('uws:executionDuration', job.executionDuration),
      nillable('uws:destruction', job.destruction),
      parameters(job),
      results(job, origin),
      error
        ? element('uws:errorSummary', { type: 'fatal', hasDetail: true }, [leaf('uws:message', error.message)])
        : '',
      element('uws:jobInfo', {}, [
        leaf('progress', job.progress),
        leaf('verdict', job.verdict),
        ...reasons.map(({ code, message }) => leaf('reason', message, { code })),
      ]),
    ]),
  );
}

export function jobListXml(jobs: readonly UwsSummary[], origin: string): string {
  const references = jobs.map(({ id, phase, runId, owner, createdAt }) =>
    element('uws:jobref', { id, 'xlink:href': jobUrl(origin, id) }, [
      leaf('uws:phase', phase),
      leaf('uws:runId', runId),
      leaf('uws:ownerId', owner),
      leaf('uws:creationTime', createdAt.toISOString()),
    ]),
  );
  return document(element('uws:jobs', ROOT, references));
}
