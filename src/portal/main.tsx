import './style/tokens.css';
import './style/base.css';
import './style/layout.css';
import './style/views.css';
import { render } from 'preact';
import { App } from './app.js';
import { interceptLink } from './router.js';
import { followTheme } from './theme.js';

followTheme();
document.addEventListener('click', interceptLink);
document.getElementById('plain')?.remove();
render(<App />, document.body);
