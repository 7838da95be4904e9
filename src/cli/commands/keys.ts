import { suggestion } from '../../recipes/nearest-name.js';
import { type Scope, SCOPES } from '../../service/access/scopes.js';
import { defineCommand, EXIT, UsageError } from '../command.js';

interface Options {
  project?: string;
  scope?: Scope;
  label?: string;
  data: string;
}

const ACTIONS = ['create', 'list', 'revoke'];

type Actions = typeof import('../access-actions.js');

function actionOf([action, id]: string[], options: Options): (actions: Actions) => Promise<void> {
  const { project, scope, label, data } = options;
  if (action === 'create' && id === undefined) {
    if (project === undefined) throw new UsageError('keys create needs --project NAME.');
    return ({ printNewKey }) => printNewKey(data, project, { scope, label });
  }
  if (scope !== undefined || label !== undefined) throw new UsageError('--scope and --label belong to keys create.');
  if (action === 'list' && id === undefined) return ({ printKeys }) => printKeys(data, project);
  if (action === 'revoke' && id !== undefined) return ({ revoke }) => revoke(data, id, project);
  const hint = ACTIONS.includes(action) ? '' : suggestion(action, ACTIONS);
  throw new UsageError(`Call keys create, keys list or keys revoke ID.${hint}`);
}

export const keys = defineCommand<Options>({
  name: 'keys',
  summary: "Create, list and revoke the API keys of the service's projects",
  arguments: [
    { syntax: '<ACTION>', description: 'create, list or revoke.', direction: 'in' },
    { syntax: '[ID]', description: 'For revoke: the id that list shows, or the key itself.', direction: 'in' },
  ],
  options: [
    { flags: '--project <NAME>', description: 'The project. create makes it if it is new.' },
    { flags: '--scope <SCOPE>', description: 'Each includes those before it. Without it: write.', choices: SCOPES },
    { flags: '--label <TEXT>', description: 'Who or what uses the key.' },
    { flags: '--data <DIR>', description: "The server's data folder.", default: 'slitworks-data' },
  ],
  keywords: ['authentication', 'token', 'access'],
  notes: [
    'create prints the key alone on standard output. Only its hash is kept, so it cannot be shown again.',
    'From the first key on, every data route needs one. What was stored before belongs to the project "default".',
    'It works while the server runs, and on a shared deployment if DATABASE_URL is set.',
  ],
  example: 'slitworks keys create --project survey --data archive',
  async run(args, options) {
    await actionOf(args, options)(await import('../access-actions.js'));
    return EXIT.done;
  },
});
