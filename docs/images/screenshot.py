"""Take the page's screenshot again: python docs/images/screenshot.py"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from planflex.cli import run

HERE = Path(__file__).parent
DOMAIN = HERE.parents[1] / "examples/two-lifts/domain.pddl"
PROBLEM = """
(define (problem morning-rush) (:domain lifts)
  (:objects e1 e2 e3 - lift  f1 f2 f3 f4 f5 f6 - floor  ann bob cy dee eve - passenger)
  (:init (above f2 f1) (above f3 f2) (above f4 f3) (above f5 f4) (above f6 f5)
         (lift-at e1 f2) (lift-at e2 f4) (lift-at e3 f6)
         (at ann f2) (at bob f1) (at cy f4) (at dee f5) (at eve f6))
  (:goal (and (at ann f3) (at bob f2) (at cy f5) (at dee f4) (at eve f5))))
"""
PLAN = """
(board ann f2 e1) (move_up e1 f2 f3) (leave ann f3 e1) (move_down e1 f3 f2)
(move_down e1 f2 f1) (board bob f1 e1) (move_up e1 f1 f2) (leave bob f2 e1)
(board cy f4 e2) (move_up e2 f4 f5) (leave cy f5 e2) (board dee f5 e2) (move_down e2 f5 f4)
(leave dee f4 e2) (board eve f6 e3) (move_down e3 f6 f5) (leave eve f5 e3)
"""

with TemporaryDirectory() as folder, sync_playwright() as playwright:
    problem, plan, result, html = (Path(folder, n) for n in ("task", "plan", "result", "out.html"))
    problem.write_text(PROBLEM)
    plan.write_text(PLAN.replace(") (", ")\n("))
    run(["relax", str(DOMAIN), str(problem), str(plan), "--method", "bd", "-o", str(result)])
    run(["show", str(result), "-o", str(html)])
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1280, "height": 796}, device_scale_factor=1.5)
    page.goto(html.as_uri())
    page.click("#step-3")
    page.mouse.move(0, 0)
    page.screenshot(path=HERE / "page.png")
