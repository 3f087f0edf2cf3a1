"""The sky on a wormhole's far side, in the form that the near one has."""

from bhtrace.scene.schema import Scene, Sky


def far_sky(scene: Scene) -> Sky:
    far, near = scene.wormhole, scene.sky
    own = {"image": far.sky, "stars": far.stars, "rotation": far.rotation, "brightness": far.brightness}
    return Sky.model_construct(None, layout=far.layout, seed=near.seed, span=near.span, **own)


def with_far_sky(scene: Scene) -> Scene:
    """The scene with the far side's sky in place of its own."""
    return scene.model_copy(update={"sky": far_sky(scene)})
