import { Type } from 'typebox';
import { WEBHOOK_EVENTS } from '../../service/catalog/outbox.js';
import { DEFAULT_OVERLAP_SECONDS } from '../../service/resources/webhooks.js';
import { named, oneOf, strict, text, Time } from './common.js';

const EventType = oneOf(WEBHOOK_EVENTS);
const Events = Type.Array(EventType, { minItems: 1, uniqueItems: true, description: 'Without it: all.' });
const Url = text('Where to POST, by http or https.');

const WEBHOOK = {
  id: Type.String(),
  url: Type.String(),
  events: Type.Array(EventType),
  enabled: Type.Boolean(),
  disabledReason: Type.Optional(Type.String()),
  createdAt: Time,
};

export const Webhook = named('Webhook', strict(WEBHOOK));

export const WebhookWithSecret = named(
  'WebhookWithSecret',
  strict({ ...WEBHOOK, secret: Type.String({ description: 'Signs the messages. It is shown only this once.' }) }),
);

export const WebhookRequest = strict({ url: Url, events: Type.Optional(Events) });

export const WebhookChange = strict({
  url: Type.Optional(Url),
  events: Type.Optional(Events),
  enabled: Type.Optional(Type.Boolean()),
});

export const Rotation = strict({
  overlap: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: 30 * 86_400,
      default: DEFAULT_OVERLAP_SECONDS,
      description: 'Seconds for which the old secret also signs.',
    }),
  ),
});

const WebhookPayload = named(
  'WebhookPayload',
  strict(
    {
      type: EventType,
      timestamp: Time,
      data: strict({
        id: Type.String(),
        status: oneOf(['succeeded', 'failed', 'cancelled']),
        reductionId: Type.Optional(Type.String()),
        step: Type.Optional(Type.String()),
        message: Type.Optional(Type.String()),
      }),
    },
    { description: 'The body that an endpoint receives.' },
  ),
);

export const WebhookDelivery = named(
  'WebhookDelivery',
  strict({
    id: Type.String({ description: 'The header webhook-id of every attempt.' }),
    status: oneOf(['pending', 'delivered', 'failed']),
    payload: WebhookPayload,
    attempts: Type.Integer(),
    result: Type.Optional(Type.String({ description: 'How the last attempt ended.' })),
    nextAttemptAt: Type.Optional(Time),
    deliveredAt: Type.Optional(Time),
  }),
);
