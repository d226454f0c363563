// What Dash and the page's other libraries put on the window.

declare const Plotly: {
  react(graph: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
  purge(graph: HTMLElement): void;
  downloadImage(figure: object, options: object): Promise<string>;
};

interface Window {
  dash_clientside: { set_props(id: string, properties: object): void };
  dash_ag_grid: { getApiAsync(id: string): Promise<unknown> };
}
