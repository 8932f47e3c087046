"""scikit-learn's callbacks, which it has had since 1.9. To them, a whole fit is one task."""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")

try:
    from sklearn.callback import CallbackSupportMixin, with_callbacks
except ImportError:
    CallbackSupportMixin, with_callbacks = object, None


class Callbacks(CallbackSupportMixin):  # type: ignore[misc]
    def _as_task(self, fit: Callable[[], T], X: Any, y: Any, sample_weight: Any) -> T:
        def task(estimator: Any) -> T:
            metadata = None if sample_weight is None else {"sample_weight": sample_weight}
            about = dict(estimator=estimator, X=X, y=y, metadata=metadata)
            context = estimator._init_callback_context()
            context.call_on_fit_task_begin(**about)
            result = fit()
            context.call_on_fit_task_end(**about, reconstruction_attributes={})
            return result

        result: T = fit() if with_callbacks is None else with_callbacks(task)(self)
        return result
