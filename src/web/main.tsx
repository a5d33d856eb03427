import { render } from 'preact';
import { App } from './app.js';
import './styles/base.css';
import './styles/parts.css';
import './styles/frame.css';
import './styles/play.css';
import './styles/jobs.css';
import './styles/pack.css';

render(<App />, document.body);
