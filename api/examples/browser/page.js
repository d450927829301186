import {fit} from './elastica.js';

const form = /** @type {HTMLFormElement} */ (document.querySelector('form'));

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  const {service, token, path, result} = form;
  try {
    const answer = await fit(service.value, {curve: {type: 'svg_path', d: path.value}, tolerance: 0.1}, token.value);
    const pieces = answer.paths.flatMap((each) => each.pieces);
    document.querySelector('path')?.setAttribute('d', pieces.map((piece) => `M${piece.points?.join(' ')}`).join(''));
    result.value = `${pieces.length} pieces, within ${answer.max_deviation?.toPrecision(2)}`;
  } catch (error) {
    document.querySelector('path')?.removeAttribute('d');
    result.value = error instanceof TypeError
      ? `No answer. Is elasticad running with --cors-origin ${location.origin}?`
      : String(error);
  }
});
