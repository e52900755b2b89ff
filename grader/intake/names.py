"""Which global names a statement sets, and which it reads."""

import ast

DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
OWN_SCOPES = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp, ast.Lambda)


def names_set_by(statement: ast.AST) -> set[str]:
    """Returns the global names that the statement binds, or may change in place."""
    return names_bound_by(statement) | names_changed_by(statement)


def names_bound_by(statement: ast.AST) -> set[str]:
    """Returns the names that the statement gives a new value. `import *` binds "*"."""
    match statement:
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
            return {name}
        case ast.alias(name, other):
            return {other or name.partition(".")[0]}
    if isinstance(statement, OWN_SCOPES):
        return set()
    return set().union(*map(names_bound_by, ast.iter_child_nodes(statement)))


def names_changed_by(statement: ast.AST) -> set[str]:
    """Returns the names whose items or attributes it sets, or whose methods it calls for effect."""
    if isinstance(statement, DEFINITIONS):
        return set()
    match statement:
        case ast.Subscript(owner, _, ast.Store() | ast.Del()):
            return _root_of(owner)
        case ast.Attribute(owner, _, ast.Store()):
            return _root_of(owner)
        case ast.Expr(ast.Call(ast.Attribute(owner))):
            return _root_of(owner)
        case ast.Expr(ast.ListComp(ast.Call(ast.Attribute(owner)))):
            return _root_of(owner)
    return set().union(*map(names_changed_by, ast.iter_child_nodes(statement)))


def _root_of(node: ast.expr) -> set[str]:
    """Returns the name that a chain such as `table[3].rows` starts from."""
    while isinstance(node, ast.Subscript | ast.Attribute | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return {node.id} if isinstance(node, ast.Name) else set()


def names_read_by(statement: ast.stmt) -> set[str]:
    """Returns the global names that the statement uses."""
    nodes = list(ast.walk(statement))
    if not isinstance(statement, DEFINITIONS):
        return _free_names(statement) - _loop_variables(nodes)
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    defaults = [node for each in nodes if isinstance(each, ast.arguments) for node in each.defaults]
    in_defaults = set[str]().union(*map(_free_names, defaults))
    return (names - _local_names(nodes)) | _declared_global(nodes) | in_defaults


def _free_names(node: ast.AST) -> set[str]:
    """Returns the names in the node, less those of its comprehensions and lambdas."""
    if isinstance(node, ast.Name):
        return {node.id}
    names = set[str]().union(*map(_free_names, ast.iter_child_nodes(node)))
    if isinstance(node, OWN_SCOPES):
        return names - _local_names(list(ast.walk(node)))
    return names


def _loop_variables(nodes: list[ast.AST]) -> set[str]:
    targets = (node.target for node in nodes if isinstance(node, ast.For))
    return set[str]().union(*map(names_bound_by, targets))


def _local_names(nodes: list[ast.AST]) -> set[str]:
    """Returns the parameters among a definition's nodes, and the names that it assigns to."""
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return stored | {node.arg for node in nodes if isinstance(node, ast.arg)}


def _declared_global(nodes: list[ast.AST]) -> set[str]:
    return {name for node in nodes if isinstance(node, ast.Global) for name in node.names}


def names_changed_by_calling(function: ast.FunctionDef) -> set[str]:
    """Returns the global names, and the parameters, that the function's own body may change."""
    nodes = list(ast.walk(function))
    parameters = {node.arg for node in nodes if isinstance(node, ast.arg)}
    changed = set[str]().union(*map(names_changed_by, function.body))
    return (changed - (_local_names(nodes) - parameters)) | _declared_global(nodes)
