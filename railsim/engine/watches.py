"""Who waits for which section."""

from railsim.engine.agenda import wake
from railsim.engine.jit import kernel
from railsim.engine.records import Route, Train, World
from railsim.engine.tables import NONE


@kernel
def watch_route(w: World, train: Train, route: Route) -> None:
    run = w.run
    for span in range(route.first_span, route.last_overlap + 1):
        section = w.sections[w.spans[span].section]
        if section.first_watch != NONE and w.watches[section.first_watch].train == train.index:
            continue
        index = run.free_watch
        if index == NONE:
            index = run.watches
            run.watches += 1
        else:
            run.free_watch = w.watches[index].sibling
        watch = w.watches[index]
        watch.train, watch.section = train.index, w.spans[span].section
        watch.before, watch.after, watch.sibling = NONE, section.first_watch, train.first_watch
        if watch.after != NONE:
            w.watches[watch.after].before = index
        section.first_watch = train.first_watch = index


@kernel
def stop_watching(w: World, train: Train) -> None:
    while train.first_watch != NONE:
        index = train.first_watch
        watch = w.watches[index]
        if watch.before == NONE:
            w.sections[watch.section].first_watch = watch.after
        else:
            w.watches[watch.before].after = watch.after
        if watch.after != NONE:
            w.watches[watch.after].before = watch.before
        train.first_watch = watch.sibling
        watch.sibling = w.run.free_watch
        w.run.free_watch = index


@kernel
def wake_watchers(w: World, section: int) -> None:
    index = w.sections[section].first_watch
    while index != NONE:
        wake(w, w.trains[w.watches[index].train])
        index = w.watches[index].after
